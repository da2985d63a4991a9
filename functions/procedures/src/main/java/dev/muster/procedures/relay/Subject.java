package dev.muster.procedures.relay;

import dev.muster.events.Uri;
import dev.muster.procedures.directory.Directory;
import dev.muster.procedures.directory.Partner;
import dev.muster.procedures.directory.UserProfile;
import dev.muster.procedures.identity.UserId;

/**
 * Who asks, and about which of a partner's users or groups.
 *
 * @param groupData whether it is a subscription to a group's dynamic data
 */
public record Subject(UserId originator, Uri target, boolean groupData) {
    /** 9.2.2.2.16 step 3. The partner applies its own permissions as well. */
    boolean mayBeFollowed(Directory directory) {
        return groupData
                ? directory.user(originator).filter(UserProfile::groupData).isPresent()
                : directory.permits(originator, UserProfile::mayWatch, target);
    }

    Uri psiOf(Partner partner) {
        return groupData ? partner.controllingPsi() : partner.terminatingPsi();
    }
}
