<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-rotable">
    <comment>Rotable project</comment>
    <sub-class-of type="application/json"/>
    <icon name="rotable"/>
    <glob pattern="*.rotable"/>
  </mime-type>
</mime-info>
