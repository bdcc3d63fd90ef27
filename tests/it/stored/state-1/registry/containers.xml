<ContainerSignatureMapping signatureVersion="77">
<ContainerSignatures>
<ContainerSignature Id="1" ContainerType="ZIP"><Files><File><Path>book/2.1/</Path></File></Files></ContainerSignature>
<ContainerSignature Id="2" ContainerType="OLE2"><Files><File><Path>Totals</Path>
  <BinarySignatures><InternalSignatureCollection><InternalSignature><ByteSequence Reference="EOFoffset">
    <SubSequence SubSeqMinOffset="0" SubSeqMaxOffset="4"><Sequence>'v' ['6'-'7'] (00|01)</Sequence></SubSequence>
  </ByteSequence></InternalSignature></InternalSignatureCollection></BinarySignatures>
</File></Files></ContainerSignature>
</ContainerSignatures>
<FileFormatMappings>
<FileFormatMapping signatureId="1" Puid="dev/1"/>
<FileFormatMapping signatureId="2" Puid="dev/2"/>
</FileFormatMappings>
</ContainerSignatureMapping>
