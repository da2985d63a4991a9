package dev.muster.lambda;

import dev.muster.events.FunctionName;
import dev.muster.procedures.Procedures;
import jakarta.inject.Named;

@Named("affiliation-watch")
public class AffiliationWatchHandler extends FunctionHandler {
    AffiliationWatchHandler(Procedures procedures) {
        super(FunctionName.AFFILIATION_WATCH, procedures);
    }
}
