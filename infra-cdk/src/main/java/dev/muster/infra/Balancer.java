package dev.muster.infra;

import static java.util.Objects.requireNonNull;

import dev.muster.configuration.AwsSettings;
import java.util.List;
import software.amazon.awscdk.Duration;
import software.amazon.awscdk.services.ec2.Peer;
import software.amazon.awscdk.services.ec2.Port;
import software.amazon.awscdk.services.ec2.SecurityGroup;
import software.amazon.awscdk.services.ec2.Vpc;
import software.amazon.awscdk.services.ecs.FargateService;
import software.amazon.awscdk.services.ecs.LoadBalancerTargetOptions;
import software.amazon.awscdk.services.elasticloadbalancingv2.BaseNetworkListenerProps;
import software.amazon.awscdk.services.elasticloadbalancingv2.HealthCheck;
import software.amazon.awscdk.services.elasticloadbalancingv2.ListenerCertificate;
import software.amazon.awscdk.services.elasticloadbalancingv2.NetworkLoadBalancer;
import software.amazon.awscdk.services.elasticloadbalancingv2.NetworkTargetGroup;
import software.amazon.awscdk.services.elasticloadbalancingv2.Protocol;
import software.amazon.awscdk.services.elasticloadbalancingv2.SslPolicy;
import software.constructs.Construct;

/** The network load balancer: the one way in, for SIP, HTTP and media. */
final class Balancer {
    private final Construct scope;
    private final AwsSettings settings;
    private final Vpc vpc;
    private final SecurityGroup firewall;
    private final NetworkLoadBalancer balancer;

    Balancer(Construct scope, AwsSettings settings, Vpc vpc) {
        this.scope = scope;
        this.settings = settings;
        this.vpc = vpc;
        firewall = SecurityGroup.Builder.create(scope, "BalancerGroup")
                .vpc(vpc)
                .allowAllOutbound(false)
                .build();
        balancer = NetworkLoadBalancer.Builder.create(scope, "Balancer")
                .vpc(vpc)
                .internetFacing(settings.internetFacing())
                .crossZoneEnabled(true)
                .securityGroups(List.of(firewall))
                .build();
        Nag.suppress(
                balancer,
                "ELB2",
                "A network load balancer logs only TLS; every SIP request is logged with its source.");
    }

    NetworkLoadBalancer resource() {
        return balancer;
    }

    /** Leads each entrance to the service. Returns the first target group, whose health stands for all. */
    NetworkTargetGroup open(List<Entrance> entrances, FargateService service, int healthPort) {
        service.getConnections().allowFrom(firewall, Port.tcp(healthPort), "From the load balancer");
        return entrances.stream()
                .map(entrance -> open(entrance, service, healthPort))
                .toList()
                .get(0);
    }

    private NetworkTargetGroup open(Entrance entrance, FargateService service, int healthPort) {
        for (Port port : entrance.firewallPorts()) {
            settings.allowFrom()
                    .forEach(range -> firewall.addIngressRule(Peer.ipv4(range.toString()), port, "aws.allow-from"));
            service.getConnections().allowFrom(firewall, port, "From the load balancer");
        }
        String id = entrance.protocol().name() + entrance.port();
        NetworkTargetGroup targets = NetworkTargetGroup.Builder.create(scope, id + "Targets")
                .vpc(vpc)
                .port(entrance.port())
                .protocol(entrance.targetProtocol())
                // Peers are believed by their addresses.
                .preserveClientIp(true)
                .deregistrationDelay(Duration.seconds(30))
                .connectionTermination(true)
                // Not /ready: replacing every ingress during an outage behind them would also cut every connection.
                .healthCheck(HealthCheck.builder()
                        .protocol(Protocol.HTTP)
                        .port(Integer.toString(healthPort))
                        .path("/health")
                        .interval(Duration.seconds(10))
                        .healthyThresholdCount(2)
                        .unhealthyThresholdCount(2)
                        .build())
                .targets(List.of(service.loadBalancerTarget(LoadBalancerTargetOptions.builder()
                        .containerName(Tasks.CONTAINER)
                        .containerPort(entrance.port())
                        .protocol(entrance.mapping())
                        .build())))
                .build();
        var listener = BaseNetworkListenerProps.builder()
                .port(entrance.port())
                .protocol(entrance.protocol())
                .defaultTargetGroups(List.of(targets));
        if (entrance.protocol() == Protocol.TLS) {
            listener.certificates(List.of(ListenerCertificate.fromArn(requireNonNull(settings.certificate()))))
                    .sslPolicy(SslPolicy.RECOMMENDED_TLS);
        }
        balancer.addListener(id, listener.build());
        return targets;
    }
}
