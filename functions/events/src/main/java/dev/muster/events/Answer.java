package dev.muster.events;

import org.jspecify.annotations.Nullable;

/**
 * The response to a request that was forwarded. An ingress at which that request is not open ignores it.
 *
 * @param contact where requests within the dialog of the response are to go
 */
public record Answer(
        RequestId request, Response response, @Nullable RecordAddress contact) {}
