package dev.muster.ingress;

import static java.util.Objects.requireNonNullElse;

import dev.muster.events.RequestId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The requests that are not yet answered, and what waits for their responses to leave. */
final class OpenRequests {
    private final Map<RequestId, List<Runnable>> waiting = new HashMap<>();

    int count() {
        return waiting.size();
    }

    void open(RequestId id) {
        waiting.putIfAbsent(id, new ArrayList<>(0));
    }

    void answered(RequestId id) {
        requireNonNullElse(waiting.remove(id), List.<Runnable>of()).forEach(Runnable::run);
    }

    /** Runs the task as soon as none of these requests is open here. */
    void afterAll(List<RequestId> ids, Runnable task) {
        ids.stream()
                .map(waiting::get)
                .filter(Objects::nonNull)
                .findFirst()
                .ifPresentOrElse(tasks -> tasks.add(() -> afterAll(ids, task)), task);
    }
}
