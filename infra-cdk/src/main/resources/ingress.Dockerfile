FROM eclipse-temurin:21-jre
WORKDIR /opt/muster
COPY lib lib
COPY muster.jar ingress.yaml ./
RUN chmod -R a+rX .
USER 65534
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=70", "-XX:+UseG1GC", "-XX:+ExitOnOutOfMemoryError", "-XX:-UsePerfData", \
            "-jar", "muster.jar"]
