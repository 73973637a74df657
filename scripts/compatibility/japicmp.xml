<?xml version="1.0" encoding="UTF-8"?>
<!-- Names japicmp, so that Maven can fetch it and its libraries for test_interfaces.py. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>mmq</groupId>
  <artifactId>mmq-compatibility</artifactId>
  <version>0</version>
  <packaging>pom</packaging>

  <dependencies>
    <dependency>
      <groupId>com.github.siom79.japicmp</groupId>
      <artifactId>japicmp</artifactId>
      <version>0.27.0</version>
    </dependency>
  </dependencies>
</project>
