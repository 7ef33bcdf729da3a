"""This study typesets the replication article from the results of the other studies."""
