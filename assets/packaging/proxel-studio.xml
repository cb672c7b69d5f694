<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-proxel">
    <comment>Proxel Studio project</comment>
    <sub-class-of type="text/plain"/>
    <icon name="proxel-studio"/>
    <glob pattern="*.proxel"/>
  </mime-type>
</mime-info>
