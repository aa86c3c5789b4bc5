"""Charts, maps and exports of finished runs."""
