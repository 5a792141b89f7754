"""From the file that a laboratory or SWASH wrote to `record.parquet`."""
