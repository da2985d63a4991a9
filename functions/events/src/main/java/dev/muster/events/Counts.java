package dev.muster.events;

import java.util.List;

/**
 * What has happened within a function since its last outcome, where no response shows it.
 *
 * @param conflicts writes that another writer came before
 * @param refusedGroups the cause for each group that was left out of an accepted request
 */
public record Counts(long conflicts, List<String> refusedGroups) {}
