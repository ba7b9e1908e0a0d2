<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.featherlock</groupId>
    <artifactId>featherlock-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>featherlock-micrometer</artifactId>
  <name>Featherlock Micrometer binder</name>
  <description>Publishes Featherlock's meters in an application's own registry.</description>

  <properties>
    <module.name>dev.featherlock.micrometer</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-core</artifactId>
    </dependency>
    <dependency>
      <!-- Only MultiLevelLockMetrics needs it. -->
      <groupId>dev.featherlock</groupId>
      <artifactId>runtime-locks</artifactId>
      <optional>true</optional>
    </dependency>
  </dependencies>
</project>
