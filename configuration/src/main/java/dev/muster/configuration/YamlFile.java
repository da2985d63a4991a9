package dev.muster.configuration;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.events.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Set;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** Reads a file into YAML nodes, which know their lines. */
final class YamlFile {
    private static final int MAX_BYTES = 256 * 1024 * 1024;
    private static final LoadSettings SETTINGS = LoadSettings.builder()
            .setSchema(new CoreSchema())
            .setCodePointLimit(MAX_BYTES)
            .setMaxAliasesForCollections(1_000_000)
            .build();

    private YamlFile() {}

    static Node read(Path file) throws ConfigurationException {
        String text = decode(file, bytes(file));
        try {
            return new Compose(SETTINGS)
                    .composeString(text)
                    .orElseThrow(() -> mistake(file, 1, "the file is empty; expected at least the key system"));
        } catch (MarkedYamlEngineException e) {
            // Not the exception's own message, which quotes the line: it may hold a password.
            int line = e.getProblemMark().map(Mark::getLine).orElse(0) + 1;
            String context = e.getContext() == null || e.getContext().isEmpty()
                    ? ""
                    : ", " + e.getContext()
                            + e.getContextMark()
                                    .map(mark -> " from line " + (mark.getLine() + 1))
                                    .orElse("");
            String hint = context.contains("alias") ? "; write \"*\" in quotes" : "";
            throw mistake(
                    file, line, "this is not valid YAML: " + Text.printable(e.getProblem(), 200) + context + hint);
        } catch (ReaderException e) {
            int line = lineOfEnd(text.substring(0, Math.max(0, text.indexOf(e.getCodePoint()))));
            throw mistake(
                    file,
                    line,
                    "the character U+%04X is not allowed; save the file as UTF-8 text".formatted(e.getCodePoint()));
        } catch (YamlEngineException e) {
            throw mistake(file, 1, "this is not valid YAML: " + e.getMessage());
        }
    }

    private static byte[] bytes(Path file) throws ConfigurationException {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new ConfigurationException(file + ": the file is larger than " + MAX_BYTES + " bytes");
            }
            return bytes;
        } catch (NoSuchFileException e) {
            throw new ConfigurationException(file + ": there is no such file");
        } catch (IOException e) {
            throw new ConfigurationException(file + ": cannot read it: "
                    + (e instanceof AccessDeniedException ? "permission denied" : e.getMessage()));
        }
    }

    /** UTF-8 unless a byte-order mark says otherwise. A legacy code page is not guessed. */
    static String decode(Path file, byte[] bytes) throws ConfigurationException {
        boolean utf16 = bytes.length >= 2
                && Set.of("feff", "fffe").contains(HexFormat.of().formatHex(bytes, 0, 2));
        Charset charset = utf16 ? StandardCharsets.UTF_16 : UTF_8;
        CharBuffer decoded = CharBuffer.allocate(bytes.length);
        CoderResult result = charset.newDecoder().decode(ByteBuffer.wrap(bytes), decoded, true);
        String text = decoded.flip().toString();
        if (result.isError()) {
            throw mistake(file, lineOfEnd(text), "this line is not " + charset + "; save the file as UTF-8");
        }
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
    }

    private static int lineOfEnd(String text) {
        return (int) (text + ".").lines().count();
    }

    private static ConfigurationException mistake(Path file, int line, String text) {
        return new ConfigurationException(file + ":" + line + ": " + text);
    }
}
