package dev.muster.lambda;

import dev.muster.events.FunctionName;
import dev.muster.procedures.Procedures;
import jakarta.inject.Named;

@Named("authorisation")
public class AuthorisationHandler extends FunctionHandler {
    AuthorisationHandler(Procedures procedures) {
        super(FunctionName.AUTHORISATION, procedures);
    }
}
