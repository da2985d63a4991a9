package dev.muster.bodies;

import dev.muster.events.Body;
import org.jspecify.annotations.Nullable;

/** One document of a body, with the character set that its Content-Type gives, if any. */
record Part(Body body, @Nullable String charset) {
    /** The drafts leave "+xml" off a media type. */
    boolean is(String mediaType) {
        return mediaType.equals(body.type()) || mediaType.equals(body.type() + "+xml");
    }

    Body withFullType() {
        return charset == null
                ? body
                : new Body(body.type() + ";charset=" + charset.replaceAll("[^\\w.:-]", ""), body.content());
    }
}
