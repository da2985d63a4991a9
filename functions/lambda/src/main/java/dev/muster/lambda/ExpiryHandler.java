package dev.muster.lambda;

import dev.muster.events.FunctionName;
import dev.muster.procedures.Procedures;
import jakarta.inject.Named;

@Named("expiry")
public class ExpiryHandler extends FunctionHandler {
    ExpiryHandler(Procedures procedures) {
        super(FunctionName.EXPIRY, procedures);
    }
}
