"""Roads, landmarks and their reduction to the charging network."""
