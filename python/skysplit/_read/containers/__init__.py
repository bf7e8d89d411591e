"""The kinds of file that hold a table: text, JSON, workbooks, Parquet, NetCDF and archives."""
