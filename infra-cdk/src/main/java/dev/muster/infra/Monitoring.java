package dev.muster.infra;

import java.util.ArrayList;
import java.util.List;
import software.amazon.awscdk.Stack;
import software.amazon.awscdk.services.cloudwatch.Alarm;
import software.amazon.awscdk.services.cloudwatch.AlarmStatusWidget;
import software.amazon.awscdk.services.cloudwatch.ComparisonOperator;
import software.amazon.awscdk.services.cloudwatch.Dashboard;
import software.amazon.awscdk.services.cloudwatch.GraphWidget;
import software.amazon.awscdk.services.cloudwatch.IMetric;
import software.amazon.awscdk.services.cloudwatch.MetricOptions;
import software.amazon.awscdk.services.cloudwatch.TreatMissingData;
import software.amazon.awscdk.services.cloudwatch.actions.SnsAction;
import software.amazon.awscdk.services.sns.ITopic;

/** A stack's alarms, and its dashboard. */
final class Monitoring {
    private static final int ROW_WIDTH = 24;

    private final Stack stack;
    private final ITopic topic;
    private final List<Alarm> alarms = new ArrayList<>();
    private final List<GraphWidget> graphs = new ArrayList<>();

    Monitoring(Stack stack, ITopic topic) {
        this.stack = stack;
        this.topic = topic;
    }

    static MetricOptions eachMinute(String statistic) {
        return MetricOptions.builder()
                .period(software.amazon.awscdk.Duration.minutes(1))
                .statistic(statistic)
                .build();
    }

    /** For something that should not happen. One bad minute in five wakes nobody. */
    void alarmIfAny(String id, IMetric metric, String meaning) {
        add(Alarm.Builder.create(stack, id)
                .metric(metric)
                .alarmDescription(meaning)
                .threshold(0)
                .comparisonOperator(ComparisonOperator.GREATER_THAN_THRESHOLD)
                .evaluationPeriods(5)
                .datapointsToAlarm(2)
                .treatMissingData(TreatMissingData.NOT_BREACHING));
    }

    /** For something that should always be there, so that silence counts too. */
    void alarmIfBelow(String id, IMetric metric, int least, String meaning) {
        add(Alarm.Builder.create(stack, id)
                .metric(metric)
                .alarmDescription(meaning)
                .threshold(least)
                .comparisonOperator(ComparisonOperator.LESS_THAN_THRESHOLD)
                .evaluationPeriods(3)
                .treatMissingData(TreatMissingData.BREACHING));
    }

    void graph(String title, List<? extends IMetric> metrics) {
        graphs.add(GraphWidget.Builder.create()
                .title(title)
                .left(metrics)
                .width(ROW_WIDTH / 3)
                .build());
    }

    void publishDashboard() {
        Dashboard.Builder.create(stack, "Dashboard")
                // Dashboards are global, so two regions must not share a name.
                .dashboardName(stack.getStackName() + "-" + stack.getRegion())
                .widgets(List.of(
                        List.of(AlarmStatusWidget.Builder.create()
                                .alarms(alarms)
                                .width(ROW_WIDTH)
                                .build()),
                        graphs))
                .build();
    }

    private void add(Alarm.Builder builder) {
        Alarm alarm = builder.build();
        alarm.addAlarmAction(new SnsAction(topic));
        alarms.add(alarm);
    }
}
