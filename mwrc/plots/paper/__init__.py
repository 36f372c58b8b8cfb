"""The figures of three equal users: the paper's, those beyond it, and each scenario's."""
