package dev.muster.lambda;

import dev.muster.events.FunctionName;
import dev.muster.procedures.Procedures;
import jakarta.inject.Named;

@Named("partner-notify")
public class PartnerNotifyHandler extends FunctionHandler {
    PartnerNotifyHandler(Procedures procedures) {
        super(FunctionName.PARTNER_NOTIFY, procedures);
    }
}
