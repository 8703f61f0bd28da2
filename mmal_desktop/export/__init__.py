"""Workbooks, reports and pictures."""
