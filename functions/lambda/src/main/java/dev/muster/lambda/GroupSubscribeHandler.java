package dev.muster.lambda;

import dev.muster.events.FunctionName;
import dev.muster.procedures.Procedures;
import jakarta.inject.Named;

@Named("group-subscribe")
public class GroupSubscribeHandler extends FunctionHandler {
    GroupSubscribeHandler(Procedures procedures) {
        super(FunctionName.GROUP_SUBSCRIBE, procedures);
    }
}
