package dev.muster.lambda;

import dev.muster.events.FunctionName;
import dev.muster.procedures.Procedures;
import jakarta.inject.Named;

@Named("affiliation-command")
public class AffiliationCommandHandler extends FunctionHandler {
    AffiliationCommandHandler(Procedures procedures) {
        super(FunctionName.AFFILIATION_COMMAND, procedures);
    }
}
