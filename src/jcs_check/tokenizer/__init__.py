"""Bytes to batches of ijson events, with every finding that needs no knowledge of objects.

    source -> encoding -> segments -> repair -> guard -> parser -> limits -> reviews -> Batch

ijson decides what is JSON and supplies the structure. Its events have neither offsets nor
spellings, so the reviews read those from the same segment, a whole one at a time with `bytes`
methods, and look at single tokens only where the segment holds something suspect.
"""
