"""Bickel and Ren, "The bootstrap in hypothesis testing"."""
