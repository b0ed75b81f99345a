"""Servers, graphs and a probe that the tests and benchmarks of remote graphs share."""
