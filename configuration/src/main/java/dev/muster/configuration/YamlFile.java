package dev.muster.configuration;

import dev.muster.events.Text;
import java.nio.file.Path;
import org.snakeyaml.engine.v2.api.DumpSettings;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.api.lowlevel.Present;
import org.snakeyaml.engine.v2.api.lowlevel.Serialize;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.Tag;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** YAML text and its nodes, which know their lines. */
final class YamlFile {
    private static final CoreSchema SCHEMA = new CoreSchema();

    private YamlFile() {}

    static Tag tagOf(String plain) {
        return SCHEMA.getScalarResolver().resolve(plain, true);
    }

    static String text(Node root) {
        DumpSettings settings = DumpSettings.builder()
                .setSchema(SCHEMA)
                .setDumpComments(true)
                .setIndicatorIndent(2)
                .setIndentWithIndicator(true)
                .setSplitLines(false)
                .setWidth(Integer.MAX_VALUE)
                .build();
        return new Present(settings)
                .emitToString(new Serialize(settings).serializeOne(root).iterator());
    }

    static Node parse(Path file, String text, boolean keepComments) throws ConfigurationException {
        LoadSettings settings = LoadSettings.builder()
                .setLabel(file.toString())
                .setSchema(SCHEMA)
                .setParseComments(keepComments)
                .setCodePointLimit(TextFile.MAX_BYTES)
                .setMaxAliasesForCollections(1_000_000)
                .build();
        try {
            return new Compose(settings)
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
            int line = TextFile.lineOfEnd(text.substring(0, Math.max(0, text.indexOf(e.getCodePoint()))));
            throw mistake(
                    file,
                    line,
                    "the character U+%04X is not allowed; save the file as UTF-8 text".formatted(e.getCodePoint()));
        } catch (YamlEngineException e) {
            throw mistake(file, 1, "this is not valid YAML: " + e.getMessage());
        }
    }

    private static ConfigurationException mistake(Path file, int line, String text) {
        return new ConfigurationException(Place.line(file, line).saying(text));
    }
}
