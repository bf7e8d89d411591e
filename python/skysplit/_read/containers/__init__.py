"""The kinds of file that hold a table: text, workbooks, Parquet and archives."""
