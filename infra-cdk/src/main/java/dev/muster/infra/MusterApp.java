package dev.muster.infra;

import dev.muster.configuration.Configuration;
import dev.muster.configuration.ConfigurationException;
import io.github.cdklabs.cdknag.AwsSolutionsChecks;
import java.io.IOException;
import java.nio.file.Path;
import software.amazon.awscdk.App;
import software.amazon.awscdk.AppProps;
import software.amazon.awscdk.Aspects;

/** The CDK app. {@code infra-cdk/cdk} runs it. */
public final class MusterApp {
    private MusterApp() {}

    /** Takes the YAML file, the functions' package, and the folder with muster.jar. */
    public static void main(String[] arguments) throws IOException {
        try {
            define(
                            AppProps.builder(),
                            Configuration.read(Path.of(arguments[0])),
                            Path.of(arguments[1]),
                            Path.of(arguments[2]))
                    .synth();
        } catch (ConfigurationException e) {
            System.err.println(e.getMessage());
            System.exit(2);
        }
    }

    static App define(AppProps.Builder props, Configuration configuration, Path functionZip, Path jars)
            throws IOException, ConfigurationException {
        var app = new App(props.analyticsReporting(false).build());
        var core = new CoreStack(app, configuration.aws(), FunctionPackage.of(functionZip));
        if (configuration.aws().allowFrom().isEmpty()) {
            System.err.println("There is no edge stack, because the file has no aws.allow-from.");
        } else {
            new EdgeStack(
                    app,
                    configuration.aws(),
                    IngressImage.stage(configuration, jars, Path.of(app.getOutdir(), "ingress-image")),
                    core);
        }
        Aspects.of(app).add(new AwsSolutionsChecks());
        return app;
    }
}
