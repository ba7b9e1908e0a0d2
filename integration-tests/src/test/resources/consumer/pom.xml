<?xml version="1.0" encoding="UTF-8"?>
<!-- A user's project, with the Surefire recipe of docs/deployment.md. PublishingIT builds it. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>consumer</groupId>
  <artifactId>consumer</artifactId>
  <version>1</version>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <argLine/>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.featherlock</groupId>
      <artifactId>runtime-locks</artifactId>
      <version>${installed.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.featherlock</groupId>
      <artifactId>featherlock-micrometer</artifactId>
      <version>${installed.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.featherlock</groupId>
      <artifactId>featherlock-agent</artifactId>
      <version>${installed.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <version>5.14.5</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.14.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.11.0</version>
        <executions>
          <execution>
            <goals>
              <goal>properties</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.5.4</version>
        <configuration>
          <argLine>@{argLine} "-javaagent:${dev.featherlock:featherlock-agent:jar}=report=target/locks.html"</argLine>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
