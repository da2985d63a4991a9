package dev.muster.lambda;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.amazonaws.services.lambda.runtime.Context;
import com.amazonaws.services.lambda.runtime.RequestStreamHandler;
import dev.muster.events.FunctionName;
import dev.muster.events.Invocation;
import dev.muster.events.Json;
import dev.muster.procedures.Procedures;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** Takes streams, so that the contract's own JSON is used and not Quarkus's. */
abstract class FunctionHandler implements RequestStreamHandler {
    private final FunctionName function;
    private final Procedures procedures;

    FunctionHandler(FunctionName function, Procedures procedures) {
        this.function = function;
        this.procedures = procedures;
    }

    @Override
    public void handleRequest(InputStream in, OutputStream out, Context context) throws IOException {
        Invocation invocation = Json.read(new String(in.readAllBytes(), UTF_8), Invocation.class);
        out.write(Json.write(procedures.invoke(function, invocation)).getBytes(UTF_8));
    }
}
