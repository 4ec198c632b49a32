"""Audit a workbook: findings, a register of calls, and the reports that show them."""
