package dev.muster.cli;

import dev.muster.cli.demo.ServerProcess;
import dev.muster.testkit.EndToEndContract;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** The single process. */
class ServeEndToEndTest extends EndToEndContract {
    @AutoClose
    private static ServerProcess server;

    ServeEndToEndTest() {
        super(server.address());
    }

    @BeforeAll
    static void start(@TempDir Path folder) throws Exception {
        server = ServerProcess.serve(configuration(folder), folder);
    }
}
