package dev.muster.lambda;

import dev.muster.events.FunctionName;
import dev.muster.procedures.Procedures;
import jakarta.inject.Named;

@Named("group-publish")
public class GroupPublishHandler extends FunctionHandler {
    GroupPublishHandler(Procedures procedures) {
        super(FunctionName.GROUP_PUBLISH, procedures);
    }
}
