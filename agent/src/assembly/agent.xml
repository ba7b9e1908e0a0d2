<?xml version="1.0" encoding="UTF-8"?>
<!-- Only the launcher is where a class loader would look; PrivateLoader finds all the rest. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>agent</id>
  <formats>
    <format>jar</format>
  </formats>
  <includeBaseDirectory>false</includeBaseDirectory>
  <fileSets>
    <fileSet>
      <directory>${project.build.outputDirectory}</directory>
      <outputDirectory/>
      <includes>
        <include>dev/featherlock/agent/internal/launch/**</include>
        <include>META-INF/*</include>
      </includes>
    </fileSet>
    <fileSet>
      <directory>${project.build.outputDirectory}</directory>
      <outputDirectory>META-INF/featherlock</outputDirectory>
      <excludes>
        <exclude>dev/featherlock/agent/internal/launch/**</exclude>
        <exclude>META-INF/**</exclude>
      </excludes>
    </fileSet>
  </fileSets>
  <dependencySets>
    <dependencySet>
      <outputDirectory>META-INF/featherlock</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <unpack>true</unpack>
      <unpackOptions>
        <excludes>
          <!-- Their licences and notices are in third-party-notices.md. -->
          <exclude>META-INF/**</exclude>
          <exclude>**/module-info.class</exclude>
          <exclude>com/google/errorprone/**</exclude>
          <exclude>org/jspecify/**</exclude>
          <exclude>dev/featherlock/multilevel/**</exclude>
          <!-- Micrometer's meters for other libraries, and what only timers and observations use. -->
          <exclude>%regex[io/micrometer/core/instrument/binder/[a-z0-9]+/.*]</exclude>
          <exclude>io/micrometer/observation/**</exclude>
          <exclude>org/HdrHistogram/**</exclude>
          <!-- Of Byte Buddy, only Advice is used. -->
          <exclude>net/bytebuddy/agent/**</exclude>
          <exclude>net/bytebuddy/build/Plugin*</exclude>
        </excludes>
      </unpackOptions>
    </dependencySet>
  </dependencySets>
</assembly>
