package dev.muster.ingress;

import dev.muster.events.CallNews;
import java.util.concurrent.CompletionStage;

/** Wherever the media plane runs. */
public interface Media {
    /** Starts to tell it, without blocking. A failure is made good when it next asks who is in its calls. */
    CompletionStage<?> tell(CallNews news);
}
