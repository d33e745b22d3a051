"""Starting and running the dashboard's processes, which all visitors share."""
