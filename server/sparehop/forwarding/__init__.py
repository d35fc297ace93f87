"""Packets through tables under a failure. What-if, load and every claim of protection come from here."""
