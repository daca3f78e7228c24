"""Read users' files as people save them: text in any common dialect, and workbooks."""
