package dev.muster.ingress;

import dev.muster.events.Answer;
import dev.muster.events.Incoming;
import dev.muster.events.RequestId;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;

/** The requests that are not yet answered, and what waits for their responses to leave. */
final class OpenRequests {
    private record Open(Instant since, Consumer<Answer> responder, List<Runnable> waiting) {}

    private final Map<RequestId, Open> open = new HashMap<>();

    int count() {
        return open.size();
    }

    boolean isOpen(RequestId id) {
        return open.containsKey(id);
    }

    /** When the latest of these that is still open arrived. */
    Optional<Instant> latestOf(List<RequestId> ids) {
        return ids.stream()
                .map(open::get)
                .filter(Objects::nonNull)
                .map(Open::since)
                .max(Comparator.naturalOrder());
    }

    void open(Incoming incoming, Consumer<Answer> responder) {
        open.put(incoming.id(), new Open(incoming.receivedAt(), responder, new ArrayList<>(0)));
    }

    /** Sends the response, unless the request has had one. */
    void answer(Answer answer) {
        Open request = open.remove(answer.request());
        if (request != null) {
            request.responder().accept(answer);
            request.waiting().forEach(Runnable::run);
        }
    }

    /** Runs the task as soon as none of these requests is open here. */
    void afterAll(List<RequestId> ids, Runnable task) {
        ids.stream()
                .map(open::get)
                .filter(Objects::nonNull)
                .findFirst()
                .ifPresentOrElse(request -> request.waiting().add(() -> afterAll(ids, task)), task);
    }
}
