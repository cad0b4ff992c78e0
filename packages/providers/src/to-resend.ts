import { type EmailInput, filesOf } from './files.js';
import type { Provider } from './limits.js';

const RESEND: Provider = {
  name: 'Resend',
  megabytes: 40,
  goesByName: true,
  forbidden:
    `adp app asp bas bat cer chm cmd com cpl crt csh der exe fxp gadget hlp hta inf ins isp its js jse
    ksh lib lnk mad maf mag mam maq mar mas mat mau mav maw mda mdb mde mdt mdw mdz msc msh msh1 msh1xml msh2
    msh2xml mshxml msi msp mst ops pcd pif plg prf prg ps1 ps1xml ps2 ps2xml psc1 psc2 reg scf scr sct shb shs
    sys tmp url vb vbe vbs vps vsmacros vss vst vsw vxd ws wsc wsf wsh xnk`.split(/\s+/),
};

export interface ResendFields {
  html: string;
  text?: string;
  attachments: { content: string; filename: string; contentType: string; contentId?: string }[];
}

/** The fields to spread into `resend.emails.send()`. */
export function toResend(email: EmailInput): ResendFields {
  const attachments = filesOf(email, RESEND).map(({ name, type, base64, cid }) => ({
    content: base64,
    filename: name,
    contentType: type,
    ...(cid && { contentId: cid }),
  }));
  return { html: email.html, ...(email.text && { text: email.text }), attachments };
}
