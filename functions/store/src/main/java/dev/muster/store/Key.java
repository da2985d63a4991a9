package dev.muster.store;

/** Names an item. Items of one partition can be listed together, in the order of their sort keys. */
public record Key(String partition, String sort) {}
