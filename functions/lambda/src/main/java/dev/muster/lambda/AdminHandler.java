package dev.muster.lambda;

import dev.muster.events.FunctionName;
import dev.muster.procedures.Procedures;
import jakarta.inject.Named;

@Named("admin")
public class AdminHandler extends FunctionHandler {
    AdminHandler(Procedures procedures) {
        super(FunctionName.ADMIN, procedures);
    }
}
