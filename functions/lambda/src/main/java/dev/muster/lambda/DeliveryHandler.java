package dev.muster.lambda;

import dev.muster.events.FunctionName;
import dev.muster.procedures.Procedures;
import jakarta.inject.Named;

@Named("delivery")
public class DeliveryHandler extends FunctionHandler {
    DeliveryHandler(Procedures procedures) {
        super(FunctionName.DELIVERY, procedures);
    }
}
