"""Pictures and medical scans."""
