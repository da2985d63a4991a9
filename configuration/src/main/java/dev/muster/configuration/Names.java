package dev.muster.configuration;

import dev.muster.events.Uri;
import dev.muster.procedures.directory.Permission;
import dev.muster.procedures.identity.GroupId;
import dev.muster.procedures.identity.UserId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The names that the file gives out. Each may be given once, and what refers to one should find it. */
final class Names {
    private final Findings findings;
    private final Map<String, Place> domains = new HashMap<>();
    private final Map<Uri, Place> psis = new HashMap<>();
    private final Map<Uri, Place> publicIdentities = new HashMap<>();
    private final Map<Uri, Place> usersAndGroups = new HashMap<>();
    private final Set<Uri> groups = new HashSet<>();
    private final Set<String> partnerDomains = new HashSet<>();

    /** References may point forwards, so they are checked at the end. */
    private final List<Runnable> referenceChecks = new ArrayList<>();

    Names(Findings findings) {
        this.findings = findings;
    }

    String ownDomain(Located<String> domain) {
        return claim(domains, domain);
    }

    String partnerDomain(Located<String> domain) {
        if (!domains.containsKey(domain.value())) {
            partnerDomains.add(domain.value());
        }
        return claim(domains, domain);
    }

    Uri psi(Located<Uri> psi) {
        return claim(psis, psi);
    }

    Uri publicIdentity(Located<Uri> identity) {
        return claim(publicIdentities, identity);
    }

    UserId user(Located<Uri> id) {
        return new UserId(claim(usersAndGroups, id));
    }

    GroupId group(Located<Uri> id) {
        if (isPartners(id.value())) {
            findings.mistake(id.place(), "expected a group of ours, but " + id.value() + " is in a partner's domain");
        }
        groups.add(id.value());
        return new GroupId(claim(usersAndGroups, id));
    }

    boolean isPartners(Uri id) {
        return id.host().filter(partnerDomains::contains).isPresent();
    }

    /** A misspelt member is a user who will not hear the call, so it is a mistake. */
    UserId member(Located<Uri> id) {
        referenceChecks.add(() -> {
            if (!isPartners(id.value()) && (!usersAndGroups.containsKey(id.value()) || groups.contains(id.value()))) {
                findings.mistake(
                        id.place(), "expected a user from the users list or of a partner, found " + id.value());
            }
        });
        return new UserId(id.value());
    }

    /** Any other reference to nothing merely has no effect. */
    Uri reference(Located<Uri> id) {
        referenceChecks.add(() -> {
            if (!id.value().equals(Permission.EVERYONE)
                    && !isPartners(id.value())
                    && !usersAndGroups.containsKey(id.value())) {
                findings.warning(id.place(), id.value() + " is neither in this file nor a partner's");
            }
        });
        return id.value();
    }

    void checkReferences() {
        referenceChecks.forEach(Runnable::run);
    }

    private <T> T claim(Map<T, Place> taken, Located<T> name) {
        Place earlier = taken.putIfAbsent(name.value(), name.place());
        if (earlier != null) {
            findings.mistake(
                    name.place(),
                    "expected a name of its own, but " + name.value() + " is also " + earlier.key() + " on line "
                            + earlier.line()
                            + (earlier.file().equals(name.place().file()) ? "" : " of " + earlier.file()));
        }
        return name.value();
    }
}
