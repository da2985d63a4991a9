package dev.muster.lambda;

import dev.muster.events.FunctionName;
import dev.muster.procedures.Procedures;
import jakarta.inject.Named;

@Named("client-publish")
public class ClientPublishHandler extends FunctionHandler {
    ClientPublishHandler(Procedures procedures) {
        super(FunctionName.CLIENT_PUBLISH, procedures);
    }
}
