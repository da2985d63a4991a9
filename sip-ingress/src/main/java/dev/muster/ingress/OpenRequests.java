package dev.muster.ingress;

import dev.muster.events.Answer;
import dev.muster.events.RequestId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/** The requests that are not yet answered, and what waits for their responses to leave. */
final class OpenRequests {
    private record Open(Consumer<Answer> responder, List<Runnable> waiting) {}

    private final Map<RequestId, Open> open = new HashMap<>();

    int count() {
        return open.size();
    }

    boolean isOpen(RequestId id) {
        return open.containsKey(id);
    }

    void open(RequestId id, Consumer<Answer> responder) {
        open.put(id, new Open(responder, new ArrayList<>(0)));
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
