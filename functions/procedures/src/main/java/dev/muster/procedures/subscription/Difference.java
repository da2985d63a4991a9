package dev.muster.procedures.subscription;

/**
 * One entry of a subscribed list that has changed.
 *
 * @param previousTag what it was when it was last announced
 */
public record Difference(ListId list, String selector, String previousTag) {}
