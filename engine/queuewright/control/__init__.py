"""Running one replication under control: stepping and looking inside."""
