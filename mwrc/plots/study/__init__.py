"""The figures of a study: three different users over many channels."""
