package dev.muster.ingress;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/** Runs the tasks of one lane one after another, and different lanes side by side. */
final class Lanes {
    /** One sender cannot take up all the room for open requests. */
    static final int MAX_DEPTH = 256;

    /** The first task of each lane is the one that is running. */
    private final Map<String, Deque<Runnable>> lanes = new HashMap<>();

    boolean isFull(String lane) {
        Deque<Runnable> tasks = lanes.get(lane);
        return tasks != null && tasks.size() >= MAX_DEPTH;
    }

    /** The task must end by calling {@link #leave}. */
    void enter(String lane, Runnable task) {
        Deque<Runnable> tasks = lanes.computeIfAbsent(lane, unused -> new ArrayDeque<>(2));
        tasks.add(task);
        if (tasks.size() == 1) {
            task.run();
        }
    }

    void leave(String lane) {
        Deque<Runnable> tasks = requireNonNull(lanes.get(lane));
        tasks.remove();
        if (tasks.isEmpty()) {
            lanes.remove(lane);
        } else {
            tasks.element().run();
        }
    }
}
