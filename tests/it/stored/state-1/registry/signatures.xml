<?xml version="1.0" encoding="UTF-8"?>
<FFSignatureFile Version="900" xmlns="http://www.nationalarchives.gov.uk/pronom/SignatureFile">
<InternalSignatureCollection>
<InternalSignature ID="1"><ByteSequence Reference="BOFoffset">
  <SubSequence Position="1" SubSeqMinOffset="1" SubSeqMaxOffset="2"><Sequence>4C454447</Sequence>
    <LeftFragment Position="1" MinOffset="1" MaxOffset="1">01</LeftFragment>
    <LeftFragment Position="1" MinOffset="1" MaxOffset="1">0202</LeftFragment>
    <RightFragment Position="1" MinOffset="0" MaxOffset="2">[30:39]</RightFragment>
  </SubSequence>
</ByteSequence></InternalSignature>
<InternalSignature ID="2"><ByteSequence><SubSequence Position="1"><Sequence>4C454447</Sequence></SubSequence></ByteSequence>
<ByteSequence Reference="EOFoffset">
  <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="1"><Sequence>454E44</Sequence></SubSequence>
  <SubSequence Position="2" SubSeqMinOffset="2"><Sequence>53554D</Sequence></SubSequence>
</ByteSequence></InternalSignature>
<InternalSignature ID="3"><ByteSequence Reference="BOFoffset" Sequence="00 'TWIN'"/></InternalSignature>
</InternalSignatureCollection>
<FileFormatCollection>
<FileFormat ID="1" PUID="dev/1" Name="Ledger" Version="1" MIMEType="application/x-ledger, text/x-ledger">
  <InternalSignatureID>1</InternalSignatureID><Extension>LDG</Extension></FileFormat>
<FileFormat ID="2" PUID="dev/2" Name="Closed Ledger">
  <InternalSignatureID>2</InternalSignatureID><HasPriorityOverFileFormatID>1</HasPriorityOverFileFormatID></FileFormat>
<FileFormat ID="3" PUID="dev/3" Name="Castor"><InternalSignatureID>3</InternalSignatureID></FileFormat>
<FileFormat ID="4" PUID="dev/4" Name="Acrobat PDF/A - Portable Document Format" Version="9z">
  <InternalSignatureID>3</InternalSignatureID><Extension>pdf</Extension></FileFormat>
</FileFormatCollection>
</FFSignatureFile>
