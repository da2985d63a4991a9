package dev.muster.procedures.directory;

import dev.muster.events.Uri;
import dev.muster.store.Key;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * This MCPTT system and its partners.
 *
 * @param core the next hop for requests to our own clients outside a dialog
 */
public record SystemProfile(
        String domain,
        Uri participatingPsi,
        Uri terminatingPsi,
        Uri controllingPsi,
        @Nullable Uri core,
        Dialect dialect,
        List<Partner> partners,
        List<TokenIssuer> tokenIssuers,
        int historyDays)
        implements DirectoryEntry {
    public static final int DEFAULT_HISTORY_DAYS = 30;

    public enum Dialect {
        DRAFT,
        RELEASED
    }

    @Override
    public Key key() {
        return DirectoryKeys.system();
    }

    /** The partner whose user or group this is, if it is not ours. */
    public Optional<Partner> ownerOf(Uri id) {
        return partners.stream().filter(partner -> partner.owns(id)).findFirst();
    }

    /** The host that our Warnings name. */
    public String warnAgent() {
        return participatingPsi.host().orElse(domain);
    }
}
