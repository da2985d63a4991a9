package dev.muster.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a user sees at the terminal. */
class CommandLineTest {
    private static final String COUNTY = "--config=../examples/county.yaml";
    private static final String ANY_PORT = "127.0.0.1:0";

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @TempDir
    Path folder;

    @Test
    void theDemoPlaysAShiftAcrossACrash() {
        assertThat(run("demo")).as("%s", err).isZero();

        assertThat(out.toString())
                .containsSubsequence(
                        "-- SUBSCRIBE ",
                        "-- PUBLISH ",
                        "handheld: fire",
                        "<- 403",
                        "SIGKILL",
                        "engine: incident",
                        "Mutual aid",
                        "wildfire (affiliating)",
                        "handheld: fire, wildfire");
    }

    @Test
    void mistakesInTheFileAreListedWithoutAStackTrace() throws IOException {
        String yaml = Files.readString(Path.of("../examples/county.yaml")).replace("type: chat", "type: talk");
        Path file = Files.writeString(folder.resolve("bad.yaml"), yaml);

        assertThat(run("serve", "--config=" + file)).isEqualTo(2);

        assertThat(err.toString().lines())
                .hasSize(4)
                .allMatch(line ->
                        line.startsWith(file + ":") && line.endsWith("expected chat or prearranged, found \"talk\""));
    }

    @Test
    void aBusyUdpPortGetsOneLine() throws IOException {
        try (var busy = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            String address = "127.0.0.1:" + busy.getLocalPort();

            assertFailsWith(
                    "cannot listen for SIP on " + address,
                    "--sip=" + address,
                    "--http=" + ANY_PORT,
                    "--data=" + folder);
        }
    }

    @Test
    void aBusyHttpPortGetsOneLine() throws IOException {
        try (var busy = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String address = "127.0.0.1:" + busy.getLocalPort();

            assertFailsWith(
                    "cannot listen for HTTP on " + address,
                    "--sip=" + ANY_PORT,
                    "--http=" + address,
                    "--data=" + folder);
        }
    }

    @Test
    void aDataFolderThatCannotBeMadeGetsOneLine() throws IOException {
        Path data = Files.createFile(folder.resolve("file")).resolve("data");

        assertFailsWith(
                "cannot write to the data folder " + data, "--sip=" + ANY_PORT, "--http=" + ANY_PORT, "--data=" + data);
    }

    @Test
    void anAddressWithoutAPortIsExplained() {
        assertThat(run("serve", COUNTY, "--sip=127.0.0.1")).isEqualTo(2);

        assertThat(err.toString()).contains("expected HOST:PORT");
    }

    private void assertFailsWith(String line, String sip, String http, String data) {
        assertThat(run("serve", COUNTY, sip, http, data)).isEqualTo(1);
        assertThat(err.toString().lines()).singleElement().asString().startsWith("muster: " + line);
    }

    private int run(String... arguments) {
        return Muster.commandLine()
                .setOut(new PrintWriter(out, true))
                .setErr(new PrintWriter(err, true))
                .execute(arguments);
    }
}
