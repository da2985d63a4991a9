package dev.muster.configuration;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** A table as a spreadsheet saves it: its header, and the rows below that are not empty. */
record Sheet(Located<List<String>> header, List<Located<List<String>>> rows) {
    private static final String SEPARATORS = ",;\t|";
    /** A title and some notes may come first. */
    private static final int MAX_ROWS_ABOVE = 30;

    private static final Pattern PADDING = Pattern.compile("^[\\s\\p{Z}\\p{Cf}\\x1A]+|[\\s\\p{Z}\\p{Cf}\\x1A]+$");
    /** How spreadsheets are told that a cell is text. */
    private static final Pattern AS_TEXT = Pattern.compile("^=\"(.*)\"$|^'(?=[+0-9])");

    /** The header and the separator are those that score highest. A row that cannot be the header scores 0. */
    static Optional<Sheet> read(Path file, String text, ToIntFunction<List<String>> score, Findings findings) {
        record Guess(char separator, Located<List<String>> header) {}
        return SEPARATORS
                .chars()
                .boxed()
                .flatMap(code -> rows(file, text, (char) code.intValue(), MAX_ROWS_ABOVE + 1, new Findings()).stream()
                        .map(row -> new Guess((char) code.intValue(), row)))
                .filter(guess -> score.applyAsInt(guess.header().value()) > 0)
                .max(Comparator.<Guess>comparingInt(
                                guess -> score.applyAsInt(guess.header().value()))
                        .thenComparingInt(guess -> guess.header().value().size()))
                .map(best -> new Sheet(
                        best.header(),
                        rows(file, text, best.separator(), Integer.MAX_VALUE, findings).stream()
                                .filter(row -> row.place().line()
                                                > best.header().place().line()
                                        && !row.value().equals(best.header().value()))
                                .toList()));
    }

    private static List<Located<List<String>>> rows(
            Path file, String text, char separator, int limit, Findings findings) {
        CSVFormat format = CSVFormat.RFC4180
                .builder()
                .setDelimiter(separator)
                .setIgnoreSurroundingSpaces(true)
                .get();
        var rows = new ArrayList<Located<List<String>>>();
        int line = 1;
        try (CSVParser parser = CSVParser.parse(text, format)) {
            for (Iterator<CSVRecord> records = parser.iterator();
                    rows.size() < limit && records.hasNext();
                    line = (int) parser.getCurrentLineNumber() + 1) {
                List<String> cells = records.next().stream().map(Sheet::cleaned).toList();
                if (!cells.stream().allMatch(String::isEmpty)) {
                    rows.add(new Located<>(cells, Place.line(file, line)));
                }
            }
        } catch (IOException | UncheckedIOException e) {
            findings.mistake(
                    Place.line(file, line),
                    "a quoted cell in this row is not closed, or has text after its closing quote");
        }
        return rows;
    }

    private static String cleaned(String cell) {
        return Normalizer.normalize(
                AS_TEXT.matcher(PADDING.matcher(cell).replaceAll("")).replaceFirst("$1"), Normalizer.Form.NFC);
    }
}
