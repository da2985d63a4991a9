package dev.muster.lambda;

import dev.muster.events.FunctionName;
import dev.muster.procedures.Procedures;
import jakarta.inject.Named;

@Named("chat-session")
public class ChatSessionHandler extends FunctionHandler {
    ChatSessionHandler(Procedures procedures) {
        super(FunctionName.CHAT_SESSION, procedures);
    }
}
