package dev.muster.events;

import org.jspecify.annotations.Nullable;

/**
 * The ingress that makes a call, and that will send whatever the outcome lists.
 *
 * @param alone whether no other ingress can be running, so that whatever another one held is lost
 * @param xcapRoot the URL under which it serves documents
 */
public record Caller(IngressId id, boolean alone, @Nullable String xcapRoot) {
    public Caller(IngressId id, boolean alone) {
        this(id, alone, null);
    }
}
