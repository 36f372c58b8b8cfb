"""The paper's tables, claims.csv and the pages."""
