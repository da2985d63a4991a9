package dev.muster.procedures.directory;

import dev.muster.events.Uri;
import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.identity.UserId;
import java.util.List;

/**
 * What a user may do. The profile of a partner's user only grants permissions.
 *
 * @param maxAffiliations N2
 * @param maxSessions N6
 */
public record UserProfile(
        UserId id,
        List<Uri> publicIdentities,
        int maxAffiliations,
        int maxSessions,
        boolean chat,
        boolean groupData,
        List<GroupId> implicitAffiliations,
        Permission mayWatch,
        Permission mayRecommend,
        Permission mayAffiliate)
        implements DirectoryEntry {}
