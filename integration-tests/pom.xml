<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.featherlock</groupId>
    <artifactId>featherlock-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>featherlock-integration-tests</artifactId>
  <name>Featherlock integration tests</name>
  <description>Starts real JVMs with the built agent.</description>

  <properties>
    <module.name>dev.featherlock.it</module.name>
    <!-- Tests tagged "long" run only with -Dexcluded.groups=none. -->
    <excluded.groups>long</excluded.groups>
    <maven.install.skip>true</maven.install.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.featherlock</groupId>
      <artifactId>featherlock-agent</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.featherlock</groupId>
      <artifactId>featherlock-instrumentation</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.featherlock</groupId>
      <artifactId>featherlock-micrometer</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-registry-prometheus</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-loader-tools</artifactId>
      <version>4.2.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.featherlock</groupId>
      <artifactId>featherlock-examples</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <version>2.22.4</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <excludedGroups>${excluded.groups}</excludedGroups>
          <systemPropertyVariables>
            <agent.jar>${project.basedir}/../agent/target/featherlock-agent.jar</agent.jar>
            <maven.home>${maven.home}</maven.home>
            <project.version>${project.version}</project.version>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
