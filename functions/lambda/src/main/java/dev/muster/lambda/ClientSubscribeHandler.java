package dev.muster.lambda;

import dev.muster.events.FunctionName;
import dev.muster.procedures.Procedures;
import jakarta.inject.Named;

@Named("client-subscribe")
public class ClientSubscribeHandler extends FunctionHandler {
    ClientSubscribeHandler(Procedures procedures) {
        super(FunctionName.CLIENT_SUBSCRIBE, procedures);
    }
}
