// The few parts of Thunderbird's own front end that are used here.

interface MessagePane extends Element {
  readonly contentDocument?: Document;
  readonly browsingContext: {
    currentWindowGlobal: { drawSnapshot(area: DOMRect, scale: number, ground: string): Promise<ImageBitmap> };
  };
}

interface MessageWindow extends Window {
  readonly msgLoaded?: boolean;
  readonly currentAttachments: readonly { name: string }[];
  readonly gMessageNotificationBar: { isShowingRemoteContentNotification(): boolean };
}

interface Tabs extends Element {
  readonly currentTabInfo: { chromeBrowser?: { contentWindow?: MessageWindow } };
  closeTab(tab: object): void;
}

declare const window: Window & { DOMRect: typeof DOMRect; gMailInit?: { delayedStartupFinished: boolean } };
declare const Ci: { nsIFileURL: object };
declare const Services: { io: { newURI(url: string): { QueryInterface(type: object): { file: object } } } };
declare const ChromeUtils: {
  importESModule(url: string): { MailUtils: { openEMLFile(into: Window, file: object, url: object): void } };
};

/** Is sent to Thunderbird's main window as source text, so it can use nothing from outside itself. */
export async function viewInThunderbird(fileUrl: string) {
  const pause = (ms: number) => new Promise((resolve) => window.setTimeout(resolve, ms));
  async function until<T>(look: () => T | false | null | undefined): Promise<T> {
    for (; ; await pause(25)) {
      const found = look();
      if (found) return found;
    }
  }

  const tabs = await until(
    () => window.gMailInit?.delayedStartupFinished && window.document.querySelector<Tabs>('#tabmail'),
  );
  const url = Services.io.newURI(fileUrl).QueryInterface(Ci.nsIFileURL);
  ChromeUtils.importESModule('resource:///modules/MailUtils.sys.mjs').MailUtils.openEMLFile(
    window,
    url.file,
    url,
  );
  const tab = tabs.currentTabInfo;
  try {
    const reader = await until(
      () => tab.chromeBrowser?.contentWindow?.msgLoaded && tab.chromeBrowser.contentWindow,
    );
    const pane = await until(() => reader.document.querySelector<MessagePane>('#messagepane'));
    const page = await until(
      () =>
        pane.contentDocument?.URL !== 'about:blank' &&
        pane.contentDocument?.readyState === 'complete' &&
        pane.contentDocument,
    );
    await until(() => page.fonts.status === 'loaded' && [...page.images].every((image) => image.complete));
    for (const preview of page.querySelectorAll('.moz-attached-image')) preview.remove();

    const look = async () => {
      const { scrollWidth: width, scrollHeight: height } = page.documentElement;
      const area = new window.DOMRect(0, 0, width, height);
      const canvas = Object.assign(window.document.createElement('canvas'), { width, height });
      canvas
        .getContext('2d')
        ?.drawImage(await pane.browsingContext.currentWindowGlobal.drawSnapshot(area, 1, 'white'), 0, 0);
      return {
        screenshot: canvas.toDataURL().replace(/^.*,/, ''),
        listed: reader.currentAttachments.map(({ name }) => name),
        banner: reader.gMessageNotificationBar.isShowingRemoteContentNotification(),
      };
    };
    // No event says that the banner and the list are final, so wait until nothing changes.
    for (let before = ''; ; await pause(250)) {
      const view = await look();
      if (JSON.stringify(view) === before) return view;
      before = JSON.stringify(view);
    }
  } finally {
    tabs.closeTab(tab);
  }
}
