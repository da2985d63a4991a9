package dev.muster.events;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The ingress that makes a call, and that will send whatever the outcome lists.
 *
 * @param alone whether no other ingress can be running, so that whatever another one held is lost
 * @param xcapRoot the URL under which it serves documents
 * @param media the nodes of the media plane, in the same order at every ingress
 */
public record Caller(IngressId id, boolean alone, @Nullable String xcapRoot, List<MediaNode> media) {
    public Caller(IngressId id, boolean alone) {
        this(id, alone, null, List.of());
    }
}
